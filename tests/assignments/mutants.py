"""Change a solution mechanically, one place at a time."""

import ast
import copy

COMPARISONS = {
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.Eq, ast.GtE),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.Eq, ast.LtE),
    ast.Eq: (ast.LtE, ast.GtE, ast.NotEq),
    ast.NotEq: (ast.Eq,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
}
OPERATORS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Add, ast.Div: ast.FloorDiv}
NAMES = {"max": "min", "argmax": "argmin", "any": "all", "Maximize": "Minimize", "floor": "ceil"}
NAMES |= {new: old for old, new in NAMES.items()}
NAMES |= {"round": "int", "MultiDiGraph": "DiGraph", "pop": "remove"}
IDS = ("plan", "current", "existing", "locked", "nodes", "stations", "opened", "shut")


def code(text, *nodes):
    return ast.parse(text.format(*map(ast.unparse, nodes)), mode="eval").body


def changes(node):
    """Yield each kind of change that applies to a node, with what would stand in its place."""

    def but(**fields):
        return type(node)(**dict(ast.iter_fields(node)) | fields)

    match node:
        case ast.Compare(ops=ops, comparators=sides):
            for k, op in enumerate(ops):
                for other in COMPARISONS.get(type(op), ()):
                    yield "comparison", but(ops=[*ops[:k], other(), *ops[k + 1 :]])
            if type(ops[-1]) in (ast.LtE, ast.GtE, ast.Eq):
                for sign in "+-":
                    yield (
                        "loosened",
                        but(comparators=[*sides[:-1], code(f"({{}}) {sign} 1", sides[-1])]),
                    )
        case ast.Constant(value=bool(value)):
            yield "constant", ast.Constant(not value)
        case ast.Constant(value=int(value) | float(value)):
            for other in (value + 1, value - 1) if isinstance(value, int) else (0, value + 1):
                yield "constant", ast.Constant(other)
        case ast.BinOp(op=op) | ast.AugAssign(op=op) if type(op) in OPERATORS:
            yield "operator", but(op=OPERATORS[type(op)]())
        case ast.List(elts=items) if any(isinstance(item, ast.Compare) for item in items):
            for k in range(len(items)):
                yield "dropped", but(elts=items[:k] + items[k + 1 :])
        case ast.Name(id=name, ctx=ast.Load()) if name in NAMES:
            yield "name", but(id=NAMES[name])
        case ast.Attribute(attr=name) if name in NAMES:
            yield "name", but(attr=NAMES[name])
        case ast.Name(id=name, ctx=ast.Load()) if name in IDS:
            yield "position for id", code(f"list(range(len({name})))")
        case ast.Return(value=value):
            yield "rounding", but(value=code("np.floor({})", value))
            yield "rounding", but(value=code("np.round({})", value))
    match node:
        case ast.For(iter=items) | ast.comprehension(iter=items):
            for cut in ("[:-1]", "[1:]"):
                yield "cut short", but(iter=code(f"list({{}}){cut}", items))
        case ast.While(test=test, body=body):
            yield (
                "cut short",
                ast.If(test, [ast.For(ast.Name("_"), code("[0]"), body, [], lineno=0)], []),
            )
        case ast.AugAssign() | ast.Expr(value=ast.Call()) | ast.Continue():
            yield "dropped", ast.Pass()
        case ast.Assign(targets=[ast.Subscript()]):
            yield "dropped", ast.Pass()


def mutants(source):
    """Return the source of each distinct mutant, by a description of its change."""
    tree, found = ast.parse(source), {}
    for place, node in enumerate(ast.walk(tree)):
        for kind, new in changes(node):
            twin = copy.deepcopy(tree)
            old = list(ast.walk(twin))[place]

            class Swap(ast.NodeTransformer):
                def visit(self, node, old=old, new=new):
                    return new if node is old else self.generic_visit(node)

            text = ast.unparse(ast.fix_missing_locations(Swap().visit(twin)))
            line = next(
                (
                    a
                    for a, b in zip(text.splitlines(), ast.unparse(tree).splitlines(), strict=False)
                    if a != b
                ),
                "",
            )
            found.setdefault(text, f"{kind}: {line.strip()}")
    return found
