"""One GA, one ACO and one local search for any objective of the user's."""
