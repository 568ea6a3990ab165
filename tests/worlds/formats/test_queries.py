import pytest

import worlds
from tests.worlds.formats.samples import GRID, QUERIES, SCEN, SITE, write
from worlds.errors import InputError, MapWarning
from worlds.formats.queries import BadQuery, Query, read_queries

ENDS = [((0.5, -1.25), (3, 2)), ((1, 2), (3.125, 0))]


@pytest.fixture
def read(tmp_path):
    world = worlds.load_world(write(tmp_path / "grid.map", GRID))
    return lambda text, name="q.csv", at=None: read_queries(write(tmp_path / name, text), world, at)


def test_a_scen_file_means_centres_unless_told_otherwise(read):
    assert read(SCEN, "q.scen") == [Query(2, (0.5, 0.5), (3.5, 2.5), expected=4.5)]
    spaced = SCEN.replace("\t", " ").replace("maps/", "my maps\\")
    assert read(spaced, "q.txt", "corner") == [Query(2, (0, 0), (3, 2), expected=4.5)]


def test_a_scen_file_for_another_map_is_noticed(read):
    (query,) = read(SCEN.replace("4\t3", "8\t6"), "q.scen")
    assert "is for a map of 8 x 6 cells" in query.error
    with pytest.warns(MapWarning, match="queries for the map 'arena'"):
        read(SCEN.replace("grid", "arena"), "q.scen")


def test_a_csv_file_keeps_names_lengths_and_headings(read):
    assert read(QUERIES) == [Query(2, *ENDS[0], "a", 4), Query(3, *ENDS[1], "b")]
    (query,) = read("gx,gy,sx,sy,goal heading\n1,2,3,4,90")
    assert query == Query(2, (3, 4), (1, 2), goal_heading_deg=90)


@pytest.mark.filterwarnings("ignore::worlds.errors.MapWarning")
@pytest.mark.parametrize(
    "saved",
    [
        QUERIES.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        "sep=;\n" + QUERIES.replace(",", ";").replace(".", ","),
        "Deliveries, week 3,,,\n\n" + QUERIES.replace("\n", ",,\n,,,,\n"),
        QUERIES.replace("start_x", '"Start X (m)"').replace("0.5", '"0,5"'),
        QUERIES.replace("\na,", '\n,m,m,m,m,m\n"two\nlines",') + "Total,1.5,0.75,6.125,2,4\n",
        "# start and goal\n0.5 -1.25  3 2\n1 2 3.125 0\n",
        "Queries\n0,5;-1,25;3;2\n1;2;3,125;0\n",
    ],
    ids=range(7),
)
def test_saved_forms_read_like_the_clean_one(read, saved):
    assert [(query.start, query.goal) for query in read(saved)] == ENDS


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("c,1,2,x,4", "goal_x: expected a number"),
        ("c,x,x,x,x", "start_x: expected a number"),
        ("c,1,2", "goal_x: expected a number, but found nothing"),
        ("c,1,5,2,5,3,5,4,5", "has 9 cells, not 6"),
        ('c,"1,234",2,3,4', "start_x: '1,234' is ambiguous"),
        ('"c,1,2,3,4', "start_x: expected a number"),
    ],
)
@pytest.mark.parametrize("place", [1, 2])
def test_a_bad_query_is_its_own_item(read, row, message, place):
    lines = QUERIES.replace("b,", '"b",').split("\n")
    found = read("\n".join([*lines[:place], row, *lines[place:]]))
    bad = found.pop(place - 1)
    assert isinstance(bad, BadQuery)
    assert f"q.csv: line {place + 1}: {message}" in bad.error
    assert [(query.start, query.goal) for query in found] == ENDS


def test_a_point_among_decimal_commas_may_group_thousands(read):
    assert "'1.234' is ambiguous" in read("0,5;1.234;3;2")[0].error


def test_columns_in_doubt_are_not_guessed(read):
    with pytest.raises(InputError, match="Name them start_x"):
        read("a,b,c,d\n1,2,3,4")
    assert "Add a header" in read("7,1,2,3,4")[0].error


def test_queries_on_a_geographic_map_are_projected(tmp_path):
    world = worlds.load_world(write(tmp_path / "a.geojson", SITE))
    text = "start_lat,start_lon,goal_lat,goal_lon\n60,10,60.001,10\n"
    (query,) = read_queries(write(tmp_path / "q.csv", text), world)
    assert query.goal[1] - query.start[1] == pytest.approx(111.412, abs=0.01)
