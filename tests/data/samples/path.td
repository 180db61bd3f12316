c a path of five nodes
s td 4 2 5
b 1 1 2
b 2 2 3
b 3 3 4
b 4 4 5
1 2
2 3
3 4
