"""Sentences, tables, heat maps and chart data, shared by the window, the console and every document."""
