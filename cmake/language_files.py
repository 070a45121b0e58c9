"""Writes the language files that ship with the engine as one array, for engine/text/rules/language.cpp."""

import sys
from pathlib import Path


def table(paths: list[Path]) -> str:
    text, rows = b"", []
    for path in sorted(paths, key=lambda path: (".cldr" in path.name, path.name)):
        lines = (line.strip() for line in path.read_text(encoding="utf-8").splitlines())
        # Remarks go, but their lines stay so that messages count right.
        data = "\n".join(
            "" if line.startswith("#") and not line.startswith("# = ") else line for line in lines
        ).encode()
        rows.append(f'{{"{path.stem}", {len(text)}, {len(data)}}}')
        text += data
    values = ",\n".join(",".join(map(str, text[at : at + 32])) for at in range(0, len(text), 32))
    index = f"constexpr Shipped kShipped[] = {{{', '.join(rows)}}};\n"
    return index + f"constexpr unsigned char kShippedText[] = {{\n{values}}};\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(table([*Path(sys.argv[2]).rglob("*.txt")]), encoding="ascii")
