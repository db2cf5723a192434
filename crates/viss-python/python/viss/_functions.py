"""NumPy's and SciPy's functions, as formulas of the grammar. Each `{}` is the next operand."""

SAME_NAMES = """sqrt cbrt exp expm1 log log2 log10 log1p sin cos tan sinh cosh tanh erf erfc erfinv erfcinv gamma
    gammaln loggamma lambertw ellipk ellipe sign"""
FORMULAS = {name: f"{name}({{}})" for name in SAME_NAMES.split()}
FORMULAS |= {name: f"{name}({{}}, {{}})" for name in ("hypot", "beta", "betaln", "polygamma", "heaviside")}
FORMULAS |= {f"arc{name}": f"a{name}({{}})" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
FORMULAS |= dict.fromkeys(["absolute", "fabs"], "abs({})")
FORMULAS |= dict.fromkeys(["maximum", "fmax"], "max({}, {})") | dict.fromkeys(["minimum", "fmin"], "min({}, {})")
FORMULAS |= dict.fromkeys(["deg2rad", "radians"], "(({})*π/180)")
FORMULAS |= dict.fromkeys(["rad2deg", "degrees"], "(({})*180/π)")
FORMULAS |= {"square": "(({})^2)", "reciprocal": "(1/({}))", "exp2": "(2^({}))", "expit": "(1/(1 + exp(-({}))))"}
FORMULAS |= {"arctan2": "atan2({}, {})", "clip": "min(max({}, {}), {})", "psi": "digamma({})"}
FORMULAS |= {
    "ndtr": "normcdf({})",
    "ndtri": "norminv({})",
    "log_ndtr": "log(normcdf({}))",
    "ellipkm1": "ellipk(1 - ({}))",
}
for kind in "jyik":
    FORMULAS |= {f"{kind}{order}": f"bessel{kind}({order}, {{}})" for order in "01"}
    FORMULAS[f"{kind}v"] = f"bessel{kind}({{}}, {{}})"
FORMULAS |= {"yn": FORMULAS["yv"], "kn": FORMULAS["kv"]}

COMPARISONS = {"less": "<", "less_equal": "<=", "greater": ">", "greater_equal": ">=", "equal": "==", "not_equal": "!="}
# Each has the two sides of its comparison, the value if that holds, and the value otherwise.
CHOICES = {f"if {name}": f"ifelse({{}} {sign} {{}}, {{}}, {{}})" for name, sign in COMPARISONS.items()}
FORMULAS |= CHOICES
