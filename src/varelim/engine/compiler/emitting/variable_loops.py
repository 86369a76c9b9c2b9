"""Writes a loop over variables: over one variable's arcs, over all, or over a list of them."""

from varelim.engine.compiler import locality
from varelim.engine.compiler.conditions import Exists, X, quantifiers
from varelim.engine.compiler.emitting.function import Context, Function
from varelim.engine.kernels import COMPARED


def write(code: Function, node: Exists, inside: Context) -> None:
    y, where, module = node.name, locality.range_of(node.name, node.body), code.module
    if where.neighbours_only:
        code.write(f"i, end = arcs(s, {code.names[where.centres[0]]})")
        variable = "s.head[i]"
    elif not any(part.name.owner for part in quantifiers(node)):  # too cheap to need a list
        code.write("i, end = 0, s.n")
        variable = "i"
    else:
        _build_list(code, node, where, inside)
        variable = "members[i]"
    with code.block("while i < end and rest and not stopped(s):"):
        code.names[y] = code.let("v", variable)
        if where.neighbours_only:
            centre = where.centres[0]
            for pair, arc in (((centre, y), "i"), ((y, centre), "s.mate[i]")):
                code.matrices[pair] = code.let("r", f"s.matrix[{arc}]")
        code.write("i += 1", *[f"if s.size[{code.names[y]}] < 0: continue"] * (variable == "i"))
        if module.dummy in node.free:
            code.write(f"record_comparison(s, {code.names[module.dummy]}, {code.names[y]})")
        code.test_candidate(node, node.body, inside)
        if code.wide:
            code.write(f"if found: keep_residue(s, SELF, {code.names[y]})")
    if y is module.dummy:
        module.dummy = None


def _build_list(code: Function, node: Exists, where: locality.Range, inside: Context) -> None:
    radius = -1 if where.radius is None else where.radius
    trial = (
        radius > 1 and where.representative and locality.dummy_can_stand_in(node.name, node.body)
    )
    number = COMPARED if trial and node is code.module.justifying else "SELF"
    # A list whose only centre is the target can be reused for the rest of the test.
    with code.block(f"if begin_list(s, {number}, {int(set(where.centres) <= {X})}):"):
        code.write(*(f"enlist(s, {number}, {code.names[centre]})" for centre in where.centres))
        widening = f"{radius}, {int(where.representative)}"
        if number == COMPARED:
            # Run the body on the dummy first, which adds to the list the variables that it is
            # compared with. If it fails, only those, the target and their neighbours can succeed.
            code.module.dummy, code.names[node.name] = node.name, "s.n"
            code.narrow(node.body, holds := code.let("t", "1"), None, "k", inside)
            widening = f"{radius} if {holds} else 1, {holds}"
        code.write(f"widen_list(s, {number}, {widening})")
    code.write(f"members = listed(s, {number})", "i, end = 0, members[-1]")
