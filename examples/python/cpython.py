"""Reads sources, each after a line with its length in bytes, and prints a line for each: `error`, or
its number of statements and the span and kind of each expression."""
import ast
import itertools
import sys
import warnings

assert sys.version_info[:2] == (3, 11)
warnings.simplefilter("ignore")


def shape(source):
    starts = [0, *itertools.accumulate(map(len, source.splitlines(True)))]
    statements, found, pending = 0, [], [ast.parse(source.decode())]
    while pending:
        node = pending.pop()
        statements += isinstance(node, ast.stmt)
        is_text = isinstance(node, ast.JoinedStr)
        if isinstance(node, ast.expr):
            start = starts[node.lineno - 1] + node.col_offset
            end = starts[node.end_lineno - 1] + node.end_col_offset
            found.append((start, end, "Constant" if is_text else type(node).__name__))
        if not is_text:
            pending.extend(ast.iter_child_nodes(node))
    return " ".join([str(statements), *("%d-%d:%s" % it for it in sorted(found))])


while length := sys.stdin.buffer.readline():
    try:
        print(shape(sys.stdin.buffer.read(int(length))))
    except (SyntaxError, ValueError) as error:
        inside = ("f-string", "unicode error", "value error", "null bytes")
        print("unchecked" if any(cause in str(error) for cause in inside) else "error")
