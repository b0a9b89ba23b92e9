\ A made-up plan with every kind of section.
Maximize
 profit: 3 x + 2.5 y - t + [ - 2 x ^ 2 + x * y - y^2 ] / 2 + 7
Subject To
 labour: x + 2 y <= 10
 demand: y >= 1
 blend: 0 <= x - y <= 4
 risk: [ 2 x ^ 2 + 2 x * y + 3 y ^ 2 ] <= 50
Bounds
 x <= 8
 y free
End
