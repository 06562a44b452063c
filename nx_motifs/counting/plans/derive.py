"""Deriving plans. ``python -m nx_motifs.counting.plans.derive`` writes the stored ones again."""

from nx_motifs.counting.plans.equations import derive_equations
from nx_motifs.counting.plans.plan import PLANNED_SIZES, Plan, plan_path, save_plan
from nx_motifs.counting.plans.program import write_program
from nx_motifs.counting.plans.search import Search
from nx_motifs.counting.plans.tables import Catalogue


def derive_plan(k: int, by_node: bool) -> Plan:
    """Search for each shape's tables in turn, so that it can use those of the smaller ones."""
    shapes, equations = derive_equations(k, by_node)
    catalogue = Catalogue()
    results = []
    for shape in shapes:
        search = Search([frozenset(row.nonzero()[0].tolist()) for row in shape], catalogue)
        results.append(search.by_node(0) if by_node else search.total())
        catalogue.choose(results[-1])
    return Plan(write_program(results), equations)


if __name__ == "__main__":
    for k in PLANNED_SIZES:
        for by_node in (False, True):
            save_plan(derive_plan(k, by_node), plan_path(k, by_node))
