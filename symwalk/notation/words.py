"""Small pieces of English."""


def counted(number: int, noun: str) -> str:
    """Such as "1 node" or "2,000 nodes"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"
