"""What the rules demand, and what the desk does about it.

Each line of this map imports only from the lines below it. `lint-imports` checks that.

    demo                                   fills an empty desk with fictitious firms
    crosses  house  instruments  whatif    features that build on the dashboard's pages
    dashboard                              the main pages and API
    cases                                  what people do about a finding: its case, and a client's margin call
    changes  studies                       why a figure changed; stress and impact studies
    limits  operations  risk  pages        Rule Six's limits; the workers' state; SPAN and TIMS; what pages share
    books  ratewatch  runs                 uploads of holdings; the watch on rates; from a change to stored results
    contracts  doubts  guarantees  rulebooks  unhedged
                                           what a run reads: terms, doubts, guarantees, rules in force, elections
    findings                               a problem, from the day that it opens to the day that it closes

Nothing from here down uses Django, a database or a broker:

    portfolio                              reads a portfolio file; the commands `calculate` and `limits`
    rules                                  the articles and their arithmetic, with scans, pricing and limits
    pairing                                finds the least total over all permitted offsets

To find an article, search `rules/rulebooks` for its number. To follow a run, start at `runs/requests.py`.
"""

from tabular import moved

moved.install()
