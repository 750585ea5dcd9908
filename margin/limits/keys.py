"""How a party and a class of options are named in counts and stored totals."""

from typing import NamedTuple, Self

FIRM = 0


class Party(NamedTuple):
    """A participant's client or, with `FIRM` for a client, the participant itself (article 6654 c)."""

    participant_id: int
    client_id: int

    @property
    def key(self) -> str:
        return f"{self.participant_id}-{self.client_id}"

    @classmethod
    def from_key(cls, key: str) -> Self:
        return cls(*map(int, key.split("-")))


class ClassKey(NamedTuple):
    """The options on an underlying, or else its futures together with the options on those."""

    underlying_id: int
    on_future: bool
