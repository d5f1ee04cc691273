// What other code pages look like when they are read as Windows-1252.

const LETTER = '[A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽžŸ]';
const HIGH = '[^\\0-\\x7f\\xa0]';
const NEVER_BY_A_LETTER = '[ƒˆ˜‰‡¤¦¨¬¯¸]';

/** Shift JIS begins most characters with a byte that is one of these. */
const LEAD = '[‚„…†‹ŒŽ‘’“”•–—™š›œžŸ]';

const SIGNS = [
  // Bytes that Windows-1252 leaves undefined.
  '[\\x81\\x8d\\x8f\\x90\\x9d]',
  // Shift JIS, DOS and Central European pages put signs where letters belong.
  `${NEVER_BY_A_LETTER}(${LETTER}|${HIGH})|(${LETTER}|${HIGH})${NEVER_BY_A_LETTER}`,
  `${LETTER}[‚„†‹›“”•™¡¢£¥§©«±²³¶¹»¼½¾¿÷]+${LETTER}|${LETTER}[‚„¹¥¿]|[£¥³¾†]${LETTER}|[‚‹]${HIGH}|[’‘“”•–—][†‹•]`,
  // Japanese, Chinese, Korean, Cyrillic, Greek, Hebrew and Arabic become words of nothing but accented letters.
  `(?![ÄÖÜäöüßÉéÇçàñÅåØøÆæ]+(?!${HIGH}))(?=${HIGH}{0,3}${LETTER})(?<![A-Za-z]|${HIGH})${HIGH}{2,4}(?![A-Za-z]|${HIGH})|[\\xa1-\\xff]{5}|${HIGH}{6}`,
  `[ŒŽŠ“”•–—‘’][^\\s\\d\\xa0,;"][‘“•ŒŽŠ]|(?<![A-Za-z])(?!“.”|‘.’|„.“|’n’|[ŠŽ].[šž])${LEAD}[@-~\\x80-\\uffff]${LEAD}[@-~\\xa1-\\uffff]`,
  `[ŒŽŠ•–—][@[\\\\\\]^_\`{}~]`,
  '[\\xa1-\\xbf×÷]{3}|[§®¿][\\xc0-\\xff][\\xa1-\\xbf]',
  // Mac Roman has its small letters where the capitals are.
  `[a-z][ŠŽŸŒ]|${LETTER}[ŠŽŸŒ][a-z]`,
  // Czech, Polish, Croatian and Turkish become mixtures that no Western language has.
  '[a-z]ì[a-z]|iœ|ñ[ks]|(?<![a-z\\d])ª[a-z]|[èÈ][aiou]|iæ(?![a-z])|[A-Z]þ[a-zý]|[Çç][a-z]*ð|Yý',
  'ø[áíì]|[áíý]ø|ì[a-zø]*[áíýšž]|[šž]ì|[a-z]{2}ý[a-z]*ý|[çü][a-z]*[ýþð]|[ýþð][a-z]*[çü]|[a-z]þ(?![a-zà-ÿ])',
];

export const UNLIKELY_1252 = new RegExp(SIGNS.join('|'));
