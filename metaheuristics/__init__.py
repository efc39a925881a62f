"""The search side: genetic algorithms, ant colonies, local search and rules. Internal."""
