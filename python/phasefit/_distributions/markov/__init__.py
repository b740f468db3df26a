"""The absorbing Markov chain behind a law, and its linear algebra."""
