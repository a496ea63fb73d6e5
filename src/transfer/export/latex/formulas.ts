/** A formula is the only part of a page that reaches TeX as commands, so it is checked against an allow-list. */
import katex from 'katex';

const ALLOWED_COMMANDS = new Set(
  `alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi varpi rho varrho
  sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega
  aleph hbar ell wp Re Im partial nabla infty prime emptyset varnothing forall exists nexists neg lnot top bot angle
  triangle square blacksquare dagger ddagger imath jmath backslash dots ldots cdots vdots ddots therefore because
  pm mp times div cdot ast star circ bullet cap cup sqcap sqcup uplus vee wedge lor land setminus oplus ominus otimes
  odot oslash diamond le leq ge geq leqslant geqslant ne neq ll gg equiv sim simeq approx cong propto prec succ preceq
  succeq subset supset subseteq supseteq subsetneq supsetneq nsubseteq in ni notin mid nmid parallel perp models vdash
  dashv doteq asymp lesssim gtrsim triangleq not colon to gets mapsto longmapsto implies impliedby iff leftarrow
  rightarrow leftrightarrow Leftarrow Rightarrow Leftrightarrow longleftarrow longrightarrow longleftrightarrow
  Longleftarrow Longrightarrow Longleftrightarrow uparrow downarrow updownarrow Uparrow Downarrow nearrow searrow
  nwarrow swarrow hookleftarrow hookrightarrow rightleftharpoons xleftarrow xrightarrow
  sum prod coprod int iint iiint oint bigcap bigcup bigvee bigwedge bigoplus bigotimes bigsqcup limits nolimits
  sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp log ln lg lim liminf limsup min max inf sup det
  dim ker deg gcd hom arg Pr mod bmod pmod operatorname
  frac dfrac tfrac cfrac binom dbinom tbinom over choose sqrt overset underset stackrel substack boxed phantom
  hat widehat tilde widetilde bar vec dot ddot acute grave breve check overline underline overbrace underbrace
  overleftarrow overrightarrow left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr langle
  rangle lfloor rfloor lceil rceil lbrace rbrace lbrack rbrack vert Vert lvert rvert lVert rVert
  mathrm mathbf mathit mathsf mathtt mathcal mathbb mathfrak boldsymbol mathop mathbin mathrel text textrm textbf
  textit texttt textsf displaystyle textstyle scriptstyle scriptscriptstyle quad qquad hline`.split(/\s+/),
);
/** `\begin{name}` runs `\name`, so names need an allow-list too. */
const ALLOWED_ENVIRONMENT = /^\\(begin|end)\{([pbBvV]?matrix|smallmatrix|cases|aligned|gathered|array)\}$/;
const ESCAPED_SYMBOL = /^\\[ ,;:!{}|\\%&#_$]$/;
const TOKEN = /\\(?:begin|end)\{[^}]*\}|\\[a-z]+|\\.?|[%#$]/gi;

const isAllowed = (token: string): boolean =>
  ALLOWED_COMMANDS.has(token.slice(1)) || ALLOWED_ENVIRONMENT.test(token) || ESCAPED_SYMBOL.test(token);

/** Has KaTeX check braces, arguments and delimiters, as one mismatch would make TeX abort the whole book. */
function isWellFormed(tex: string): boolean {
  try {
    katex.renderToString(tex, { displayMode: true, output: 'mathml', strict: false });
    return true;
  } catch {
    return false;
  }
}

/** Returns TeX that is safe between math delimiters, or `undefined` if the formula must be shown as text. */
export function toSafeFormula(source: string): string | undefined {
  const tex = source
    .replace(/\s+/g, ' ')
    .replace(/(\\(?:begin|end))\{(align|gather|split|equation)\*?\}/g, (_whole, end: string, name: string) =>
      /align|split/.test(name) ? `${end}{aligned}` : `${end}{gathered}`,
    );
  // TeX reads `^^5c` as a backslash before it looks for commands. The fonts for formulas hold only ASCII.
  if (/\^\^|[^ -~]/.test(tex)) return undefined;
  return (tex.match(TOKEN) ?? []).every(isAllowed) && isWellFormed(tex) ? tex : undefined;
}
