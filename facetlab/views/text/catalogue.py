"""What facetlab knows: its problems, families and claims."""

import inspect
from collections.abc import Iterator, Mapping
from typing import Any

from facetlab.inequalities import FAMILIES
from facetlab.models.parameters.makers import parameters
from facetlab.problems import PROBLEMS, IntegerProgram
from facetlab.solver.formulations import builders_of_kind

Entries = list[dict[str, Any]]


def catalogue() -> dict[str, Entries]:
    """Each problem, family and claim with its citation."""
    from facetlab.proofs_check.papers import CLAIMS, TEXTBOOK_CLAIMS

    problems = [
        {
            "name": name,
            "citation": p.citation,
            "summary": _summary(p),
            "options": [*parameters(p)],
            "formulations": [*builders_of_kind(p)],
        }
        for name, p in PROBLEMS.items()
    ]
    kinds = PROBLEMS | {IntegerProgram.name: IntegerProgram}
    families = [
        {
            "name": name,
            "citation": family.citation,
            "summary": _summary(family),
            "problems": [n for n, kind in kinds.items() if family.applies_to(kind)],
            "valid": family.sound,
        }
        for name, family in FAMILIES.items()
    ]
    claims = [
        {"id": claim.id, "citation": citation(claim.id), "statement": claim.statement}
        for claim in (CLAIMS | TEXTBOOK_CLAIMS).values()
    ]
    return {"problems": problems, "families": families, "claims": claims}


def catalogue_text(sections: Mapping[str, Entries]) -> Iterator[str]:
    """Two or three lines for each entry."""
    for heading, entries in sections.items():
        yield f"{heading.title()}:"
        for entry in entries:
            head = [entry.get("id") or entry["name"], *(f"--{o}" for o in entry.get("options", []))]
            head += [f"on {', '.join(entry['problems'])}"] if "problems" in entry else []
            head += [f"[{entry['citation']}]"] if entry["citation"] else []
            head += [] if entry.get("valid", True) else ["(not always valid)"]
            yield f"  {' '.join(head)}\n      {entry.get('statement') or entry['summary']}"
            if entry.get("formulations", [])[1:]:
                yield f"      Formulations: {', '.join(entry['formulations'])}"


def _summary(kind: type) -> str:
    return (inspect.getdoc(kind) or "").partition("\n")[0].replace("`", "")


def citation(name: str) -> str:
    """The authors, the year and the statement that a claim's id names."""
    from facetlab.proofs_check.papers import PAPERS, TEXTBOOK_CLAIMS

    paper, place = name.split(":")[:2]
    if name in TEXTBOOK_CLAIMS:
        return f"{PAPERS[paper].authors} {paper[-4:]}, as the textbooks give it"
    kind, _, number = place.partition("-")
    words = {"thm": "Theorem", "prop": "Proposition", "cor": "Corollary", "sec": "section"}
    cited = f"{words.get(kind, kind.title())} {number}"
    if kind == "eq":
        cited = f"({number.replace('-', ')-(')})"
    return f"{PAPERS[paper].authors} {paper[-4:]}, {cited}"
