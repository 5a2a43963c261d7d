"""One HTML file for an instance or an audit, with its pictures and a filter. It needs no network."""

import re
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from string import Template

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import counted
from facetlab.algebra.space import Space
from facetlab.discovery.families import Discovery
from facetlab.inequalities.base import Family
from facetlab.inequalities.readable import Readable, readable_facet
from facetlab.models.instances import Instance
from facetlab.polytopes.polytope import Polytope
from facetlab.proofs_check.conjectures.reports import Report, instance_text
from facetlab.proofs_check.verdicts.check import check
from facetlab.proofs_check.verdicts.classify import Classification, ExplainedClass, classify
from facetlab.proofs_check.written.proof import written_proof
from facetlab.version import __version__
from facetlab.views.pages import audit_pages, discoveries
from facetlab.views.pages.notebook import formula, text, unfinished
from facetlab.views.pages.written import written_html
from facetlab.views.pictures.figures import Figure, key
from facetlab.views.pictures.svg import svg
from facetlab.views.text.classes import by_interest
from facetlab.views.text.hulls import hull_json, hull_text
from facetlab.views.text.mathematics import IN_HTML

MOST_PICTURES, MOST_PROOFS = 1000, 30
_PROOF_WORK = 10_000_000  # for all proofs: each counts the points times the square of the variables
_PICTURED_BYTES, _PROOF_BYTES = 15_000, 80_000  # of proofs: then their pictures end, and then they


def html_report(
    subject: Instance | Polytope | Classification | Discovery | Sequence[Report],
    title: str | None = None,
) -> str:
    """A page of HTML with pictures and a filter, which needs no network.

    Parameters
    ----------
    subject : Problem, Model, Polytope, Classification, Discovery or list of Report
        An instance gets a card for each class of facets, and a discovery one for each family.
        The reports of an audit get a summary, and a card for each claim with the refuted ones first.
    title : str, optional
        The heading. By default it names the instance.

    Returns
    -------
    str
        The whole page. Write it to a file in UTF-8.

    Examples
    --------
    >>> from facetlab import Knapsack
    >>> page = html_report(Knapsack([2, 3, 4], 5), title="Three items")
    >>> "<h1>Three items</h1>" in page, page.count("<article")
    (True, 5)
    """
    if isinstance(subject, Instance):
        subject = classify(subject)
    if isinstance(subject, Classification):
        assert subject.hull is not None
        title = title or _title(subject.hull.space)
        summary, cards = _instance(subject, subject.hull)
    elif isinstance(subject, Discovery):
        title, summary = title or "Discovered families", discoveries.summary(subject)
        cards = (_card(*card) for card in discoveries.cards(subject))
    else:
        title, summary = title or "Audit", audit_pages.summary(subject)
        cards = audit_pages.sections(subject)
    body = "\n".join(cards)
    page = Template(files(__package__).joinpath("report.html").read_text("utf-8"))
    heading = title.replace("&", "&amp;").replace("<", "&lt;")
    return page.substitute(
        title=heading,
        summary=summary,
        key=key(re.sub("<details>.*?</details>", "", body)),
        cards=body,
        version=__version__,
    )


def _title(space: Space) -> str:
    """With its parameters or, where none are known, with its letters."""
    if space.source is None:
        return "Polyhedron"
    name = instance_text(space.source)
    if " " in name or not space.letters:
        return name
    return f"{name} in {', '.join(space.letters)}, with {counted(len(space.column), 'variable')}"


def _instance(found: Classification, hull: Polytope) -> tuple[str, Iterable[str]]:
    summary = f"<p>{next(hull_text(hull_json(hull, summary=True)))}. All of it is exact.</p>"
    if equations := hull.equations():
        rows = "".join(f"<li>{formula(row, None)}</li>" for row in equations)
        summary += f"<h2>Equations</h2><ul>{rows}</ul>"
    has_families = hull.space.source is not None
    if has_families:
        summary += f"<p>Unexplained classes, which come first: {len(found.unexplained)}.</p>"
        summary += unfinished(found)
    classes = by_interest(hull, found.classes)
    if len(classes) > MOST_PICTURES:
        summary += f"<p>The first {MOST_PICTURES:,} classes have pictures.</p>"
    proofs = list(_proofs(classes, hull))
    if len(proofs) < len(classes):
        summary += (
            f"<p>Classes with a written proof here: {len(proofs)} of {len(classes):,}. "
            "<code>check --written-proof</code> gives that of any facet.</p>"
        )
    return summary, _classes(classes, hull, has_families, proofs)


def _proofs(classes: list[ExplainedClass], hull: Polytope) -> Iterator[str]:
    """The written proofs of the first classes, folded away, as far as that is little work."""
    count = len(hull.generators.rays)
    if hull.generators.directions:  # then further points are held to each facet
        count += 25 * sum(found.size for found in classes)
    work = max(count * len(hull.space.column) ** 2, 1)
    size = 0
    for found in classes[: min(MOST_PROOFS, _PROOF_WORK // work)]:
        written = written_proof(check(hull, _row(found)))
        proof = written_html(written, pictures=int(size < _PICTURED_BYTES))
        yield f"<details><summary>Written proof</summary>{proof}</details>"
        size += len(proof)
        if size > _PROOF_BYTES:
            return


def _row(found: ExplainedClass) -> Inequality:
    example = found.example
    return example.inequality() if isinstance(example, Family) else example


def _classes(
    classes: list[ExplainedClass], hull: Polytope, has_families: bool, proofs: list[str]
) -> Iterator[str]:
    space = hull.space
    description = "The inequality on its graph" if space.is_on_graph else "The coefficients"
    for i, found in enumerate(classes):
        drawn = Figure(space, found.drawn(hull)).scene() if i < MOST_PICTURES else None
        picture = svg(drawn, description) if drawn else ""
        short = readable_facet(hull, found.inequality, len(classes))
        proof = proofs[i] if i < len(proofs) else ""
        if not has_families:
            yield _card("facet", _facts(found, "", short), picture, proof)
            continue
        witnesses = "".join(f"<li><code>{text(member)}</code></li>" for member in found.members)
        name = ", ".join(found.families) or "unexplained"
        facts = f"{_facts(found, name, short)}<ul>{witnesses}</ul>"
        yield _card("explained" if found.members else "notable", facts, picture, proof)


def _facts(found: ExplainedClass, name: str, short: Readable) -> str:
    row = _row(found)
    heading = " · ".join(filter(None, [text(name), counted(found.size, "facet")]))
    texts = [row, short] if short.is_shorter and not found.members else [row]
    codes = "".join(f"<p><code>{text(form)}</code></p>" for form in texts)
    stated = IN_HTML.inequality(short.written if texts[1:] else row)
    return f'<h3>{heading}</h3><p class="formula">{stated}</p>{codes}'


def _card(kind: str, facts: str, picture: str = "", proof: str = "") -> str:
    return f'<article class="{kind}">{picture}<div>{facts}</div>{proof}</article>'
