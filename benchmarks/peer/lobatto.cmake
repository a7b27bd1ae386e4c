# Gives the text of step-67 one rule for all its integrals, on the element's own Lobatto points.
string(REPLACE "QGauss<1>" "QGaussLobatto<1>" step "${step}")
string(REPLACE "= fe_degree + 2" "= fe_degree + 1" step "${step}")
