"""What the commands share: their options, their tables, their language and their progress. Only `desk` needs Django."""
