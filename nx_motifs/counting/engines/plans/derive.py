"""Deriving plans. Run as a module, it writes the stored ones again."""

from nx_motifs.counting.engines.plans.equations import derive_equations
from nx_motifs.counting.engines.plans.plan import PLANNED_SIZES, Plan, plan_path, save_plan
from nx_motifs.counting.engines.plans.program import write_program
from nx_motifs.counting.engines.plans.search import RuleSearch
from nx_motifs.counting.engines.plans.tables import Catalogue, RuleTable
from nx_motifs.counting.findings import By


def _cheapest_table(search: RuleSearch, by: By, catalogue: Catalogue) -> RuleTable:
    if by is By.GRAPH:
        return search.total()
    if by is By.NODE:
        return search.by_node(0)
    # An edge's count is the sum over both its arcs, so either direction will do.
    return min(filter(None, [search.by_arc(0, 1), search.by_arc(1, 0)]), key=catalogue.price)


def derive_plan(k: int, by: By) -> Plan:
    """Search for each shape's tables in turn, so that it can use those of the smaller ones."""
    shapes, equations = derive_equations(k, by)
    catalogue = Catalogue()
    results = []
    for shape in shapes:
        search = RuleSearch([frozenset(row.nonzero()[0].tolist()) for row in shape], catalogue)
        results.append(_cheapest_table(search, by, catalogue))
        catalogue.choose(results[-1])
    return Plan(write_program(results), equations)


if __name__ == "__main__":
    for by, sizes in PLANNED_SIZES.items():
        for k in sizes:
            save_plan(derive_plan(k, by), plan_path(k, by))
