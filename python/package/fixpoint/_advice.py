"""The readers' messages, which name options of the command, in terms of Python's arguments."""

import re
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SWITCHES = "skip-incomplete|round-weights"
_OPTIONS = "input-format|header|hashtags|columns|encoding|member|node-names|op-column|time-format|time-column"
# An option's value is a word for a shell, unless the sentence goes on without one.
_VALUE = r"(?!(?:names|gives|says|for) )((?:'[^']*'|\\')+|[^\s;]*[^\s;,])"
_MENTION = re.compile(rf"(?<!\S)--(?:({_SWITCHES})|({_OPTIONS})(?: {_VALUE})?)")


def _argument(match: re.Match[str]) -> str:
    switch, option, word = match.groups()
    name = (switch or option).replace("input-", "").replace("-", "_")
    if switch or word is None:
        return f"{name}=True" if switch else name
    value = shlex.split(word)[0] if word.startswith("'") and word.endswith("'") else word
    if option in ("header", "hashtags"):
        return f"{name}={value == 'yes'}"
    return f"Graph.replay(time={value!r})" if option == "time-column" else f"{name}={value!r}"


def reworded(message: str) -> str:
    """Such as `header=True` for `--header yes`."""
    return _MENTION.sub(_argument, message)


@contextmanager
def rewording(reword: Callable[[str], str] = reworded) -> Iterator[None]:
    """Rewords the message of a ValueError."""
    try:
        yield
    except ValueError as error:
        if type(error) is ValueError:
            error.args = (reword(str(error)),)
        raise
