"""The outbox. A mail is a row first, so that an absent mail server loses none and a repeated task doubles none."""
