"""Skill against one setting."""
