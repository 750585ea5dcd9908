"""The desk as people and programs read it: who is in trouble, why, and the records behind each figure."""
