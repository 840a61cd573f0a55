"""LaTeX's names for characters."""

_NAMES = """
α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota
κ kappa λ lambda μ mu ν nu ξ xi π pi ϖ varpi ρ rho ϱ varrho σ sigma ς varsigma τ tau υ upsilon
φ varphi ϕ phi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma
Υ Upsilon Φ Phi Ψ Psi Ω Omega ± pm ∓ mp × times ⋅ cdot · cdot ∘ circ ÷ div ≈ approx ≠ neq ≤ leq
≥ geq ≪ ll ≫ gg ≡ equiv ∝ propto ∼ sim → to ← leftarrow ↔ leftrightarrow ⇒ Rightarrow
⇔ Leftrightarrow ↦ mapsto ∈ in ∉ notin ⊂ subset ∀ forall ∫ int ∑ sum ∏ prod ∂ partial ∇ nabla
∞ infty … ldots ⋯ cdots ⋮ vdots ⌊ lfloor ⌋ rfloor ⌈ lceil ⌉ rceil ⟨ langle ⟩ rangle √ surd
∗ ast ✓ checkmark ℓ ell ∧ wedge ∨ vee ¬ neg ∅ emptyset
""".split()  # noqa: SIM905

MATH_COMMANDS = {
    **{letter: "\\" + name for letter, name in zip(_NAMES[::2], _NAMES[1::2], strict=True)},
    # Greek letters that look like Latin ones have no command.
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{sign: "\\" + sign for sign in "{}_%&#$"},
    "−": "-",
    "′": "'",
    "″": "''",
    "‖": r"\|",
    "^": r"{}^{\wedge}",
    "ℛ": r"\mathcal{R}",
    "ℝ": r"\mathbb{R}",
    "\u2009": r"\,",
    "\u2003": r"\quad",
}

TEXT_COMMANDS = {
    **{sign: "\\" + sign for sign in "{}_%&#$"},
    # A bracket after \\ or \item would be read as an argument.
    **{sign: "{" + sign + "}" for sign in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': "{''}",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "‐": "-",
    "‘": "{`}",
    "’": "{'}",
    "“": "{``}",
    "”": "{''}",
    "…": r"\ldots{}",
    "°": r"\textdegree{}",
    "•": r"\textbullet{}",
    "\u00a0": "~",
    "\u2009": r"\,",
    "\u2003": r"\quad{}",
    **{
        letter: f"\\{name}{{}}"
        for letter, name in zip(
            "ßæÆœŒøØłŁı§£©†€",
            "ss ae AE oe OE o O l L i S pounds copyright dag texteuro".split(),  # noqa: SIM905
            strict=True,
        )
    },
}

# Combining marks, by the text accent that draws each.
ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
