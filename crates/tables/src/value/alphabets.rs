//! Whether text could be words in Latin letters, as a check on the code page that it was read in.

/// The letters beyond ASCII of the languages that use the common code pages.
const ALPHABETS: [&str; 20] = [
    "äöüßé",             // German
    "àâæçéèêëîïôœùûü",   // French
    "áéíñóúü",           // Spanish
    "àçéèíïóòúü",        // Catalan
    "àáâãçéêíóôõúü",     // Portuguese
    "àéèìòóù",           // Italian
    "áéèëíïóöúü",        // Dutch
    "åäöéüšž",           // Swedish, Finnish
    "æøåé",              // Danish, Norwegian
    "áæðéíóöúýþ",        // Icelandic
    "äõöüšž",            // Estonian
    "áéíóöőúüű",         // Hungarian
    "áčďéěíňóřšťúůýž",   // Czech
    "áäčďéíĺľňóôŕšťúýž", // Slovak
    "ąćęłńóśźż",         // Polish
    "čćđšž",             // Croatian, Slovene
    "ăâîşţ",             // Romanian
    "âçğıİîöşûü",        // Turkish
    "ąčęėįšųūž",         // Lithuanian
    "āčēģīķļņšūž",       // Latvian
];
/// Signs that may touch a word in any language. Ø also means a diameter.
const SIGNS: &str = "\u{a0}€£¥§°ºªµ²³±×½¼¾®©´’–—…·•«»¿¡Ø";

/// Whether the letters of `text` are those of one language, in places where it has them.
pub(crate) fn is_one_language(text: &str) -> bool {
    let mut alphabets = ALPHABETS.to_vec();
    // A closing quote on its own is a letter of MS-DOS.
    let has_quotes = text.contains('“');
    for word in words(text) {
        let word: Vec<char> = word.chars().collect();
        for (position, &character) in word.iter().enumerate() {
            let is_sign = SIGNS.contains(character)
                || has_quotes && "“”„".contains(character)
                || position + 1 == word.len() && character == '™';
            if character.is_ascii() || is_sign {
                continue;
            }
            if is_misplaced(&word, position) {
                return false;
            }
            alphabets.retain(|alphabet| has_letter(alphabet, character));
        }
    }
    !alphabets.is_empty() && !has_foreign_word(text)
}

/// Whether a word has several letters but none of ASCII, as those of another script do.
pub(crate) fn has_foreign_word(text: &str) -> bool {
    words(text).any(|word| {
        let letters = word.chars().filter(|&character| !SIGNS.contains(character));
        letters.count() > 1 && !word.contains(|character: char| character.is_ascii())
    })
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| character.is_ascii() && !character.is_ascii_alphabetic())
        .filter(|word| !word.is_ascii())
}

fn has_letter(alphabet: &str, letter: char) -> bool {
    alphabet.contains(letter) || letter.to_lowercase().all(|small| alphabet.contains(small))
}

/// Central European letters show in Windows-1252 as these, where Western languages don't put them.
fn is_misplaced(word: &[char], position: usize) -> bool {
    let letter = word[position];
    let previous = position.checked_sub(1).map(|before| word[before]);
    let next = word.get(position + 1);
    let is_odd_capital = letter.is_uppercase()
        && previous.is_some_and(|previous| {
            previous.is_lowercase() || next.is_some_and(|next| next.is_lowercase())
        });
    is_odd_capital
        || match letter.to_lowercase().next() {
            Some('ì' | 'ù') => next.is_some(),
            Some('õ') => next.is_none(),
            Some('è') => previous.is_none() && next.is_some(),
            _ => false,
        }
}
