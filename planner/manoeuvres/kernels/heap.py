"""Binary heaps in an array: heaps[h, 0, 0] is the size of heap h, and its rows are (key, item)."""

from worlds.world import Array


def push(heaps: Array, heap: int, key: float, item: int) -> None:
    place = int(heaps[heap, 0, 0]) + 1
    heaps[heap, 0, 0] = place
    while place > 1 and heaps[heap, place // 2, 0] > key:
        heaps[heap, place, 0], heaps[heap, place, 1] = (
            heaps[heap, place // 2, 0],
            heaps[heap, place // 2, 1],
        )
        place //= 2
    heaps[heap, place, 0], heaps[heap, place, 1] = key, item


def pop(heaps: Array, heap: int) -> int:
    """Take out the item with the least key."""
    size, least = int(heaps[heap, 0, 0]), int(heaps[heap, 1, 1])
    key, item = heaps[heap, size, 0], heaps[heap, size, 1]
    heaps[heap, 0, 0] = size - 1
    place, child = 1, 2
    while child < size:
        if child + 1 < size and heaps[heap, child + 1, 0] < heaps[heap, child, 0]:
            child += 1
        if heaps[heap, child, 0] >= key:
            break
        heaps[heap, place, 0], heaps[heap, place, 1] = heaps[heap, child, 0], heaps[heap, child, 1]
        place, child = child, 2 * child
    heaps[heap, place, 0], heaps[heap, place, 1] = key, item
    return least
