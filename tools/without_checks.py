"""Take the asserts out of a notebook's code, and keep the layout and the comments of the rest."""

import ast
import re
from collections.abc import Iterable

FUNCTIONS = ast.FunctionDef | ast.Lambda | ast.GeneratorExp  # their names are looked up later
SCOPES = FUNCTIONS | ast.ListComp | ast.SetComp | ast.DictComp
CONSUMERS = {"next", "pop", "popitem", "setdefault"}  # they give a value, and change their object


def read(node: ast.AST) -> set[str]:
    """The names that a node needs from outside, leaving aside the asserts below it."""
    match node:
        case ast.Name(ctx=ast.Load() | ast.Del()):
            return {node.id}
        case ast.Constant(value=str(text)):
            return set(re.findall(r"@(\w+)", text))  # in a query of pandas
    children = [each for each in ast.iter_child_nodes(node) if not isinstance(each, ast.Assert)]
    names = set().union(*map(read, children))
    if isinstance(node, ast.AugAssign):
        return names | bound(node.target)
    if isinstance(node, SCOPES):
        first = node.args if isinstance(node, ast.FunctionDef | ast.Lambda) else node.generators[0]
        own = set().union(*map(bound, children))
        shared = {name for each in children if isinstance(each, ast.Global) for name in each.names}
        return names - own | shared | read(getattr(first, "iter", first))
    return names


def bound(node: ast.AST) -> set[str]:
    """The names that a node sets in the scope where it stands."""
    match node:
        case ast.Name(id=name, ctx=ast.Store()) | ast.arg(arg=name) | ast.FunctionDef(name=name):
            return {name}
    children = [] if isinstance(node, SCOPES) else ast.iter_child_nodes(node)
    return set().union(*map(bound, children))


def mentioned(node: ast.AST) -> set[str]:
    """Like ``read``, with the asserts."""
    asserts = (each for each in ast.walk(node) if isinstance(each, ast.Assert))
    return read(node).union(*map(read, asserts))


def consumes(node: ast.AST) -> bool:
    called = (each.func for each in ast.walk(node) if isinstance(each, ast.Call))
    return any(ast.unparse(each).rpartition(".")[2] in CONSUMERS for each in called)


def defined(statement: ast.stmt) -> set[str]:
    """The names that a statement sets, if that is all it does; ``a[0] = 1`` has none."""
    if isinstance(statement, ast.FunctionDef) and not statement.decorator_list:
        return {statement.name}
    if isinstance(statement, ast.Assign) and not any(map(read, statement.targets)):
        return set().union(*map(bound, statement.targets))
    return set()


def generators(statements: Iterable[ast.stmt]) -> set[str]:
    """The names of random generators, and of the functions that draw from them."""
    names: set[str] = set()
    for each in statements:
        if isinstance(each, ast.FunctionDef) and read(each) & names:
            names.add(each.name)
        for node in ast.walk(each):
            match node:
                case ast.Assign(value=ast.Call(func=ast.Attribute(attr="default_rng"))):
                    names |= bound(node)
    return names


class Pruner:
    """Goes through a notebook backwards, knowing which names the code further on still needs."""

    def __init__(self, cells: list[ast.Module]) -> None:
        self.random = generators(each for cell in cells for each in cell.body)
        nodes = [node for cell in cells for node in ast.walk(cell)]
        checks = {part for node in nodes if isinstance(node, ast.Assert) for part in ast.walk(node)}
        functions = [node for node in nodes if isinstance(node, FUNCTIONS) and node not in checks]
        self.always = set().union(*map(read, functions))
        self.needed: set[str] = set()
        self.checked: set[str] = set()  # the names that removed code read
        self.lines: list[str | None] = []
        self.thorough = False

    def cell(self, source: str, tree: ast.Module, thorough: bool) -> str:
        self.lines, self.thorough = list(source.split("\n")), thorough
        left = self.block(tree.body, top=True)
        if left and left[0] is not tree.body[-1] and isinstance(left[0], ast.Expr):
            self.silence(left[0])
        return "\n".join(line for line in self.lines if line is not None).strip("\n")

    def block(self, statements: list[ast.stmt], top: bool = False) -> list[ast.stmt]:
        """Remove the checks among these statements, and give the others, the last first."""
        left = []
        for statement in reversed(statements):
            if self.is_check(statement, self.checked):
                self.remove(statement)
                self.checked |= mentioned(statement)
                continue
            left.append(statement)
            if top:  # further up, these names hold other values
                self.needed -= defined(statement)
                self.checked -= defined(statement)
            self.needed |= read(statement)
            self.blocks_of(statement)
            if top and isinstance(statement, ast.For):
                self.needed -= bound(statement.target) - read(statement.iter)
        return left

    def blocks_of(self, parent: ast.AST) -> None:
        for field, value in reversed(list(ast.iter_fields(parent))):
            if field in ("handlers", "cases"):
                for clause in value:
                    self.blocks_of(clause)
            elif field in ("body", "orelse", "finalbody") and value and not self.block(value):
                first = value[0]
                if field != "orelse":
                    self.lines[first.lineno - 1] = " " * first.col_offset + "pass"
                elif first.col_offset > getattr(parent, "col_offset", 0):  # not an elif
                    above = reversed(range(first.lineno))
                    self.lines[next(i for i in above if self.starts(i, "else"))] = None

    def is_check(self, statement: ast.stmt, checked: set[str]) -> bool:
        needed = self.needed | self.always
        has_effect = bool(read(statement) & self.random) or consumes(statement)
        if isinstance(statement, ast.Assert):
            if has_effect or bound(statement) & needed:
                raise ValueError(
                    f"`{ast.unparse(statement)}` draws random numbers or changes a value, so the "
                    "download would differ without it. Do that in a statement of its own."
                )
            return True
        if has_effect:
            return False
        if isinstance(statement, ast.If | ast.For | ast.With):
            inside = [*statement.body, *getattr(statement, "orelse", [])]
            checked = checked | mentioned(statement)
            return not bound(statement) & needed and all(self.is_check(s, checked) for s in inside)
        names = defined(statement)
        return self.thorough and bool(names & checked) and not names & needed

    def silence(self, statement: ast.Expr) -> None:
        """Jupyter would show the value of what is now the last line."""
        if not ast.unparse(statement).startswith(("print(", "book.")):
            last, end = (statement.end_lineno or 1) - 1, statement.end_col_offset
            line = (self.lines[last] or "").encode()
            self.lines[last] = (line[:end] + b";" + line[end:].removeprefix(b";")).decode()

    def starts(self, index: int, text: str) -> bool:
        return (self.lines[index] or "").lstrip().startswith(text)

    def remove(self, statement: ast.stmt) -> None:
        """Remove its lines, with the comments that stand on them or right above them."""
        first, last = statement.lineno - 1, statement.end_lineno or statement.lineno
        before = (self.lines[first] or "").encode()[: statement.col_offset]
        after = (self.lines[last - 1] or "").encode()[statement.end_col_offset :]
        if before.strip() or after.strip()[:1] not in (b"", b"#"):
            raise ValueError(f"`{ast.unparse(statement)}` is a check, and needs lines of its own.")
        while first and self.starts(first - 1, "#"):
            first -= 1
        if first and self.lines[first - 1] == "":  # or two gaps would meet
            while last < len(self.lines) and not self.lines[last]:
                last += 1
        self.lines[first:last] = [None] * (last - first)


def without_checks(sources: list[str], thorough: list[bool]) -> list[str]:
    """Each cell without its asserts, and without the loops and branches that held nothing else.

    A cell that is ``thorough`` also loses the assignments and functions that only a check used.
    """
    cells = list(map(ast.parse, sources))
    pruner = Pruner(cells)
    backwards = reversed(list(zip(sources, cells, thorough, strict=True)))
    return [pruner.cell(*each) for each in backwards][::-1]
