"""What people do about a finding: its owner, deadline and thread. A client's deficiency is also a margin call."""
