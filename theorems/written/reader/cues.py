"""The few words of prose that matter, in the languages that answers come in.

Prose never makes a step true. It can name a fact, and it can keep a formula that is only
supposed or mentioned from being called false.
"""

import re
import unicodedata


def folded(prose: str) -> str:
    """In small letters without accents, as the patterns are."""
    letters = unicodedata.normalize("NFD", prose.casefold())
    return unicodedata.normalize(
        "NFC", "".join(c for c in letters if not "\u0300" <= c <= "\u036f")
    )


def pattern(words: str = "", stems: str = "") -> str:
    """Whole `words`, or `stems` anywhere. Both are split at spaces, and _ stands for one."""
    found = [rf"\b{word}\b" for word in words.split()] + stems.split()
    plain = unicodedata.normalize("NFD", "|".join(found).replace("_", r"[\s-]*").replace("ß", "ss"))
    return "(?:" + unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", plain)) + ")"


_IF = pattern(
    "if when whenever unless provided case wenn falls fall si lorsque cas se caso cuando quando "
    "als indien jeśli jeżeli gdy eğer если когда случай случае якщо",
    "若 如果 当 もし 만약",
)
_SUPPOSE = pattern(
    r"suppos\w* assum\w* angenommen annahme annehmen nehmen_wir_an supon\w* suppon\w* załóżmy "
    r"предполож\w* допустим припустимо induct\w+_hypothesis induktions(?:annahme|voraussetzung) "
    r"hypothèse_de_récurrence",
    "假设 假設 假定",
)
_IN_CASE = pattern("case_of case_where в_случае im_falle? dans_le_cas en_el_caso no_caso nel_caso")
# Just before a formula, or just after it.
SUPPOSED = re.compile(
    rf"{_IF}(?:\s+\w+)?[\s:]*$|{_IN_CASE}(?:\s+\w+){{0,3}}\s*$|{_SUPPOSE}(?:[\s,]+\w+){{0,6}}[\s:,]*$"
)
SUPPOSED_AFTER = re.compile(
    r"\s*"
    + pattern(
        stems="이?라?면 이?라고_(?:하|가정) [일인]_(?:때|경우) なら と仮定 のとき の場合 时 時"
    )
)
ALSO = re.compile(rf"[\s,]*{pattern('and und et y e en i и', '且 和')}(?:\s+\w+)?\s*")
OTHERWISE = re.compile(
    pattern(
        "otherwise else conversely sonst andernfalls ansonsten umgekehrt sinon réciproquement "
        "altrimenti senão de_lo_contrario caso_contrario si_no иначе противном",
        "否则 否則 そうでな 그렇지_않",
    )
)
SETTLED = re.compile(
    pattern(
        r"trivial\w* done nothing obvious\w* clear\w* immediate\w* holds fertig nichts klar rien "
        r"évident\w* nada obvi\w* ovvi\w* очевидн\w* тривиальн\w*",
        "显然 明らか 自明 자명",
    )
)
DENIED = re.compile(
    pattern(
        "not cannot never unconstrained nicht kein\\w? pas не нельзя безусловн\\w+",
        "n't 못하 없다 않 不一定 不成立 とは限",
    )
)
BECAUSE = re.compile(
    pattern(
        "since because as da weil wegen car puisque comme como porque poiché так_как поскольку",
        "因为 由于",
    )
    + r"\s*$"
)
FOR_ALL = re.compile(
    pattern(
        r"all every any each alle jede\w? tou[st]e?s? tod[oa]s? cada ogni всех любо\w+",
        "∀ 任意 所有 모든 すべて",
    )
)
IS_IN = pattern("in of dans de en em aus из") + r"\s*(?:¦\w¦|the set)"
EQUIVALENT = re.compile(
    pattern(
        stems="[eä]quival [eä]quivaut suffic suffit genügt basta эквивал равносил "
        "достаточно 等价 同値 동치"
    )
)
INDUCTION = re.compile(
    pattern(
        stems="indu[ckz] récurren recurs rekurs iterating unroll repeated "
        "индукц 归纳 帰納 귀납 递推"
    )
)
