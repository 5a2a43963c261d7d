\ Pack five items around a ring, so that no two neighbours are both packed.
Maximize
 value: 3 a + 2 b + 3 c + 2 d + 3 e
Subject To
 ab: a + b <= 1
 bc: b + c <= 1
 cd: c + d <= 1
 de: d + e <= 1
 ea: e + a <= 1
 most: a + b + c + d + e <= 3
Binaries
 a b c d e
End
