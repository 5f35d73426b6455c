"""The Processing provider: reads layers, calls the core, and writes styled layers."""
