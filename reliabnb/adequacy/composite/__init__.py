"""Generation and transmission together, by DC power flow."""
