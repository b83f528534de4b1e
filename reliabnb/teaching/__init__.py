"""Exercises that answer back, and assignments made from them."""
