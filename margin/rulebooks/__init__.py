"""Which rulebook is in force on a day, with which numbers, and the requirements that the Bourse adds."""
