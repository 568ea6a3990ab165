"""The outcome of the tests, in plain words."""

from collections.abc import Sequence

from optimizers.experiments.statistics import ALPHA, Difference


def verdict(found: Sequence[Difference], measure: str, too_few: bool = False) -> str:
    """Say how the leading algorithm of one case stands against each of the others.

    `too_few` says that no outcome of so few runs could have been significant.
    """
    if not found:
        return ""
    lead = {name: 0.0 for one in found for name in (one.first, one.second)}
    for one in found:
        lead[one.first] += 1 + one.effect / len(found)  # the effects only break ties
    leader = max(lead, key=lambda name: lead[name])
    own = [one for one in found if leader in (one.first, one.second)]

    def others(group: list[Difference], joint: str = "and") -> str:
        *names, last = (one.second if one.first == leader else one.first for one in group)
        return f"{', '.join(names)} {joint} {last}" if names else last

    sentences = []
    if won := [one for one in own if one.significant and one.first == leader]:
        weakest, several = min(won, key=lambda one: one.effect), len(won) > 1
        sentences.append(
            f"{leader} is better than {others(won)} in {measure} "
            f"({_evidence(max(won, key=_p), 'at most' if several else '=')}). "
            f"The {'least ' if several else ''}effect is {weakest.magnitude}: a run of {leader} "
            f"beats a run of {weakest.second} {weakest.effect:.0%} of the time."
        )
    if lost := [one for one in own if one.significant and one.first != leader]:
        sentences.append(f"{leader} is worse than {others(lost)} in {measure}.")
    if level := [one for one in own if one.p is not None and not one.significant]:
        evidence = _evidence(min(level, key=_p), "at least" if len(level) > 1 else "=")
        sentences.append(
            f"There is no significant difference in {measure} between {leader} and "
            f"{others(level, 'or')} ({evidence})."
        )
        if too_few:
            sentences.append("These runs are too few to show one: raise --runs.")
    if untested := [one for one in own if one.p is None]:
        sentences.append(
            f"The means of {leader} and {others(untested)} cannot be tested: each needs two "
            f"or more runs, all with a finite {measure}. The rank test has no such need."
        )
    return " ".join(sentences)


def _p(difference: Difference) -> float:
    return difference.p or 0.0


def _evidence(difference: Difference, relation: str) -> str:
    p = _p(difference)
    digits = 4 if f"{p:.2g}" == f"{ALPHA}" else 2  # show on which side of the line it is
    figure = "< 0.0001" if p < 1e-4 else "= 1" if p > 0.995 else f"{relation} {p:.{digits}g}"
    return f"p {figure}, {difference.test}"
