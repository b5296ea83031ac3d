"""From the bytes of a case file to validated sections, with every fault traced to its line."""
