"""How far down the file each title reaches."""

from collections.abc import Mapping

_OF_THE_ACCOUNT = {"account", "account_type", "client_name", "base_currency"}
_OF_A_SECTION = {"security_type", "side", "listed_on"}


class Scopes:
    """The titles in force at a row. They nest in order: one replaces the last of its sort, and all beneath that."""

    def __init__(self) -> None:
        self.given: Mapping[str, str] = {}
        self.has_rows = False
        """Rows have come since the last title."""
        self._levels: list[dict[str, str]] = []
        self._group = 0  # the first level that was opened since the last rows
        self._is_named = False

    def enter(self, said: Mapping[str, str]) -> dict[str, str]:
        """Take what a title says, and return the part that counts. A title that says nothing ends a section."""
        given = dict(said)
        # An account's name stands for it only in a file that gives no numbers.
        if (name := given.pop("account_name", None)) and (self._is_named or "account" not in self.given):
            self._is_named = "account" not in given
            given.setdefault("account", name)
        elif "account" in given:
            self._is_named = False
        levels, account = self._levels, self.given.get("account")
        same = next((at for at, level in enumerate(levels) if level.keys() & given.keys()), None)
        if self.has_rows:
            self._group = len(levels)
        if same is not None and same < self._group:
            ended, opened = levels[same : self._group], levels[self._group :]
            is_same_account = given.get("account", account) == account
            kept = {key: text for level in ended for key, text in level.items() if key in _OF_THE_ACCOUNT}
            levels[same:] = [kept, *opened] if kept and is_same_account else opened
            self._group = same + bool(kept and is_same_account)
        elif self.has_rows and levels and levels[-1].keys() & _OF_A_SECTION:
            levels[-1] = {key: text for key, text in levels[-1].items() if key in _OF_THE_ACCOUNT}
        levels[:] = [*filter(None, levels), given]
        self.has_rows = False
        self._merge()
        return given

    def leave_cash(self) -> None:
        """End a title of cash after its table of balances, so that it does not reach the next positions."""
        if self.given.get("security_type") == "cash":
            self._levels = [level for level in self._levels if level.get("security_type") != "cash"]
            self._merge()

    def _merge(self) -> None:
        self.given = {key: text for level in self._levels for key, text in level.items()}
