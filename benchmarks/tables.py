"""Markdown tables, and the peer's command."""


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def gmic(method, photo, side, output):
    return ["gmic", "-v", "-1", photo, method, f"{side},{side}", "cut", "0,255", "-o", output]
