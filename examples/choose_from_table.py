"""The cheapest team that has every skill, from a priced table, and what it would cost to lose each member."""

from pathlib import Path

import orthocover as oc

table = oc.read(Path(__file__).with_name("team.csv"))
best = oc.solve(table)
print(f"{', '.join(best.witness)} cost {best.cost}")

skills = {name: [table.universe[e] for e in row] for name, row in zip(table.labels, table.sets.to_lists())}
costs = {name: table.costs[position] for position, name in enumerate(table.labels)}
for member in best.witness:
    others = {name: held for name, held in skills.items() if name != member}
    second = oc.solve(oc.SetCover(others, costs, universe=table.universe))
    print(f"without the {member}: {second.reason or f'{second.cost - best.cost} more'}")
