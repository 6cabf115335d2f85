"""Array mathematics: pyramids, Fourier, histograms and colour."""
