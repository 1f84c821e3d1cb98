"""Workers: feeding them, and learning what ended them."""
