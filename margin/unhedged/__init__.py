"""Article 7210 on the desk: elections, and each currency explained."""
