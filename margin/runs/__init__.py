"""Runs: from a change in the book or the market to stored results and findings.

1. `receivers` hears of a change, and `requests` records that the day must be computed again.

2. `planning` turns the day's waiting requests into one run, and splits the accounts concerned into chunks.

3. `chunks` computes each account whose `inputs` have changed, and stores its result, still hidden.

4. `publishing` makes all the results current in one transaction, with each firm's `capital` and `findings`.

`tasks` chains steps 2 to 4 through Celery, and restarts any that stalled. `stalls` keeps a stuck firm from
holding back the others, and `evenings` says which days are owed their evening run. A result is replaced, never edited.
"""
