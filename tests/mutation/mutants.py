"""List small changes to the source with cosmic-ray's operators, and make one of them in memory."""

import ast
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

import parso
from cosmic_ray.operators.provider import OperatorProvider

# Only near misses: `a << b` for `a + b` raises an error, which any test notices, and would flatter the score.
ARITHMETIC = ["Add_Sub", "Sub_Add", "Mul_Div", "Div_Mul", "Pow_Mul", "FloorDiv_Mul", "Mod_FloorDiv"]
COMPARISONS = ["Lt_LtE", "LtE_Lt", "Gt_GtE", "GtE_Gt", "Lt_Gt", "Gt_Lt", "LtE_GtE", "GtE_LtE", "Eq_NotEq", "NotEq_Eq"]
LOGIC = ["ReplaceAndWithOr", "ReplaceOrWithAnd", "ReplaceTrueWithFalse", "ReplaceFalseWithTrue"]
# How likely each operator's mutants are to be in a sample.
WEIGHTS = {
    **{f"ReplaceBinaryOperator_{pair}": 3 for pair in ARITHMETIC},
    **{f"ReplaceComparisonOperator_{pair}": 3 for pair in COMPARISONS},
    "ReplaceUnaryOperator_USub_UAdd": 3,
    "NumberReplacer": 2,  # it makes two mutants of each number
    **dict.fromkeys(LOGIC, 1),
}
OUTSIDE_CALC = 2  # the code that applies U is small, and every result goes through it


class Mutant(NamedTuple):
    path: str
    line: int
    column: int  # of the node that the operator changes
    node_line: int
    operator: str
    index: int

    @property
    def weight(self) -> int:
        return WEIGHTS[self.operator] * (1 if "/calc/" in self.path else OUTSIDE_CALC)

    def source(self) -> str:
        """Return the text of the module with this change."""
        tree = parso.parse(Path(self.path).read_text(encoding="utf-8"))
        operator = OperatorProvider()[self.operator]()
        node = tree.get_leaf_for_position((self.node_line, self.column + 1))
        while not any(operator.mutation_positions(node)):
            node = node.parent
        siblings = node.parent.children
        place = next(place for place, sibling in enumerate(siblings) if sibling is node)
        siblings[place] = operator.mutate(node, self.index)
        if node.type == "number":  # the operator drops what precedes a number, line breaks included
            siblings[place].value = siblings[place].value.strip()
            siblings[place].prefix = node.prefix
        return tree.get_code()


def mutants_of(path: str) -> Iterator[Mutant]:
    """Yield the mutants in a module's function bodies and constants."""
    text = Path(path).read_text(encoding="utf-8")
    statements = list(_changeable(ast.parse(text)))
    provider = OperatorProvider()
    operators = {name: provider[name]() for name in WEIGHTS}
    for node in _walk(parso.parse(text)):
        if node.type not in ("operator", "keyword", "number", "comparison", "factor"):
            continue
        node_line, column = node.start_pos
        for name, operator in operators.items():
            for index, ((line, _), _) in enumerate(operator.mutation_positions(node)):
                if any(statement.lineno <= line <= statement.end_lineno for statement in statements):
                    yield Mutant(path, line, column, node_line, name, index)


def sample(mutants: list[Mutant], size: int, seed: int) -> list[Mutant]:
    """Draw without replacement, by weight. The first part of a sample is a sample too."""
    generator = random.Random(seed)
    return sorted(mutants, key=lambda mutant: generator.expovariate(mutant.weight))[:size]


def constant_at(path: str, line: int, text: str = "") -> ast.stmt | None:
    """Return the module-level assignment on this line, if there is one."""
    for statement in ast.parse(text or Path(path).read_text(encoding="utf-8")).body:
        if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.lineno <= line <= statement.end_lineno:
            return statement
    return None


def names_set_by(statement: ast.stmt) -> list[str]:
    names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


def apply(mutant: Mutant, source: str, functions: list[FunctionType]) -> None:
    """Change the running program for good. `functions` are those of the mutant's module."""
    module = sys.modules[mutant.path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")]
    if statement := constant_at(mutant.path, mutant.line, source):
        before = {name: vars(module)[name] for name in names_set_by(statement) if name in vars(module)}
        exec(compile(ast.Module([statement], []), module.__file__, "exec"), vars(module))
        for other in list(sys.modules.values()):
            namespace = getattr(other, "__dict__", {})
            for name, old in before.items():
                if name in namespace and namespace[name] is old and not other.__name__.startswith("tests."):
                    namespace[name] = vars(module)[name]
        return
    codes = _codes(compile(source, module.__file__, "exec"))
    compiled = {(code.co_qualname, code.co_firstlineno): code for code in codes}
    for function in functions:
        code = function.__code__
        if code.co_name != "<lambda>":  # two on one line could not be told apart
            function.__code__ = compiled.get((code.co_qualname, code.co_firstlineno), code)


def _changeable(parent: ast.AST) -> Iterator[ast.stmt]:
    """Leave out fields and signatures, which are read once, at import."""
    for statement in parent.body:
        if isinstance(statement, ast.FunctionDef):
            yield from statement.body
        elif isinstance(statement, ast.ClassDef):
            yield from _changeable(statement)
        elif isinstance(parent, ast.Module) and isinstance(statement, ast.Assign | ast.AnnAssign):
            yield statement


def _walk(node):
    yield node
    for child in getattr(node, "children", []):
        yield from _walk(child)


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)
