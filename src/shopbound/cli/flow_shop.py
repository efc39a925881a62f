def plan() -> int:
    return 2


def generate() -> int:
    return 2


COMMAND = plan
