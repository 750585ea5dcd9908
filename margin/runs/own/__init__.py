"""A firm's own records and prices, laid under the desk's: they fill only what the desk lacks."""
