s td 1 2 2
b 1 1 2
