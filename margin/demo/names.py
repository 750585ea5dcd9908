"""Made-up clients. Their streets do not exist, and their postal codes use letters that Canada Post does not."""

from random import Random

GIVEN = """
Amélie Benoît Chloé Daniel Élise Farid Geneviève Hugo Inès Jasmine Karim Léa Mathieu Noémie Olivier Priya
Raphaël Sophie Thomas Véronique William Xavier Yasmine Zoé
"""
FAMILY = """
Archambault Beaulieu Côté Desrosiers Émond Fortier Gauthier Hébert Ibrahim Joly Kowalski Lévesque MacLeod
Nguyen Ouellet Pelletier Quinn Rousseau Singh Thériault Vaillancourt Walsh
"""
TRADES = ["Importations", "Textiles", "Voyages", "Bois d’œuvre", "Placements", "Aliments", "Transports"]
STREETS = ["rue de l’Exemple", "avenue Imaginaire", "chemin du Modèle", "boulevard de l’Essai", "place Fictive"]
TOWNS = ["Montréal", "Québec", "Laval", "Sherbrooke", "Gatineau", "Trois-Rivières", "Rimouski"]


class Names:
    def __init__(self, random: Random) -> None:
        self._random = random
        people = [f"{given} {family}" for given in GIVEN.split() for family in FAMILY.split()]
        companies = [f"{trade} {family} inc." for trade in TRADES for family in FAMILY.split()]
        self._unused = people + companies
        random.shuffle(self._unused)

    def client(self) -> str:
        return f"{self._unused.pop()} (fictif)"

    def address(self) -> str:
        pick = self._random
        code = f"D{pick.randrange(10)}F {pick.randrange(10)}Q{pick.randrange(10)}"
        return f"{pick.randrange(10, 4000)}, {pick.choice(STREETS)}\n{pick.choice(TOWNS)} (Québec)  {code}"
