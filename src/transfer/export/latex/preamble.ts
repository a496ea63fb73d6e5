import type { Book } from '../book.js';
import { defineScriptCommands, escapeSpecials, escapeTex } from './text.js';

/** Every package here comes with TeX Live's recommended collection for LaTeX. */
const SETUP = String.raw`\usepackage{amsmath,amssymb,array,graphicx,longtable,parskip,xcolor}
\usepackage[no-math]{fontspec}
\usepackage[colorlinks,allcolors=link,hyperfootnotes=false,bookmarksdepth=3]{hyperref}
\definecolor{link}{HTML}{1A4F8B}
% Quotes and dashes stay as they were typed.
\defaultfontfeatures[\rmfamily,\sffamily]{}
\IfFontExistsTF{DejaVu Serif}{%
  \setmainfont{DejaVu Serif}[Scale=0.92]\setmonofont{DejaVu Sans Mono}[Scale=0.85]}{\setmainfont{Latin Modern Roman}}
\XeTeXlinebreaklocale "zh"
\XeTeXlinebreakskip=0pt plus 1pt
\TeXXeTstate=1
\setcounter{secnumdepth}{-1}
\setcounter{tocdepth}{1}
\setlength\emergencystretch{4em}
\setlength\tabcolsep{4pt}
\renewcommand\arraystretch{1.25}

\makeatletter
\renewcommand\@pnumwidth{2.2em}
% A list that does not count towards LaTeX's six levels, and is set in only while there is room.
\newenvironment{items}[1][2em]{%
  \global\advance\@listdepth\m@ne
  \list{}{\ifdim\linewidth>14em \leftmargin#1\else\leftmargin\z@\fi
    \labelwidth\leftmargin \advance\labelwidth-\labelsep \topsep\z@ \partopsep\z@ \itemsep\z@ \parsep.5\parskip}}%
  {\endlist\global\advance\@listdepth\@ne}
\newenvironment{aside}{\begin{items}[1.5em]\item\relax}{\end{items}}
% Code is escaped like any text, as a verbatim environment could be ended from within.
\newenvironment{code}{\begin{items}[1em]\item\ttfamily\small\raggedright\parskip\z@}{\end{items}}
\newcommand\codeline[1]{\hangindent2em\leavevmode\strut#1\par}
\newcommand\struck[1]{\leavevmode{\sbox\z@{#1}\rlap{\vrule\@width\wd\z@\@height.6ex\@depth-.5ex}\box\z@}}
% A picture at its own size or as wide as asked, and made smaller until it fits.
\newsavebox\picture@box
\newcommand\fitted[2][]{\leavevmode\sbox\picture@box{\includegraphics[#1]{#2}}%
  \ifdim\wd\picture@box>\linewidth\sbox\picture@box{\resizebox{\linewidth}{!}{\usebox\picture@box}}\fi
  \ifdim\ht\picture@box>.8\textheight\sbox\picture@box{\resizebox{!}{.8\textheight}{\usebox\picture@box}}\fi
  \usebox\picture@box}
% A cell's column, by its share of the table's width.
\newlength\tablewidth
\newcolumntype{P}[2]{>{\setlength\linewidth\hsize#2\arraybackslash\hspace{0pt}}p{\dimexpr#1\tablewidth-2\tabcolsep-\arrayrulewidth\relax}}
\newcommand\starttable{\par\parindent\z@\setlength\tablewidth\linewidth\setlength\LTleft\@totalleftmargin}
\makeatother
`;

/** Returns everything that precedes `body`: the preamble, the title page and the contents. */
export function renderPreamble(book: Book, paper: string, body: string): string {
  const lines = [book.subtitle, book.author, book.version, book.date].map((line, index) =>
    line ? `\\bigskip{\\${index === 0 ? 'Large' : 'large'} ${escapeTex(line)}\\par}\n` : '',
  );
  const titles = `{\\Huge\\bfseries ${escapeTex(book.title)}\\par}\n${lines.join('')}`;
  return String.raw`% !TEX program = xelatex
% Run xelatex twice, for the contents and the links.
\documentclass[${paper}paper]{report}
\usepackage[margin=25mm]{geometry}
${SETUP}${defineScriptCommands(titles + body)}\hypersetup{pdftitle={${escapeSpecials(book.title)}},pdfauthor={${escapeSpecials(book.author ?? '')}}}

\begin{document}
\hypersetup{pageanchor=false}
\begin{titlepage}
\centering\vspace*{0.25\textheight}
${titles}\end{titlepage}
\hypersetup{pageanchor=true}
\tableofcontents

`;
}
