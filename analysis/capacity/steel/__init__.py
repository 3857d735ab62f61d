"""Steel and composite girders, by AASHTO allowable stresses as the CBCA manual gives them. Formulas use kN and cm."""
