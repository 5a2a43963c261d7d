"""Named variables, linear expressions, inequalities and exact linear algebra."""
