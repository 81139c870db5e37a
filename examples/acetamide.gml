graph [
  node [ id 0 element "C" ]
  node [ id 1 element "C" ]
  node [ id 2 element "O" ]
  node [ id 3 element "N" ]
  edge [ source 0 target 1 bond 1 ]
  edge [ source 1 target 2 bond 2 ]
  edge [ source 1 target 3 bond 1 ]
]
