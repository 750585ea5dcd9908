"""The formulas, in the order of the articles. A rulebook says where each applies, and under which number."""
