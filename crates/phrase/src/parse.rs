use crate::{Error, Phrase, PhraseError};

/// A sequence of phrases that spells a text. It takes 24 bytes per phrase.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parse {
    /// None is empty, every copy starts before its phrase, and a phrase with no copy has source 0.
    phrases: Vec<Phrase>,
    /// The sum of the phrases' spans.
    text_len: u64,
}

impl Parse {
    /// The parse of the empty text.
    pub const fn new() -> Self {
        Self { phrases: Vec::new(), text_len: 0 }
    }

    /// Checks `phrases` in linear time, and keeps them without copying.
    ///
    /// # Errors
    /// [`Error::Phrase`] for the first one that is empty or copies from text not yet written.
    pub fn from_phrases(mut phrases: Vec<Phrase>) -> Result<Self, Error> {
        let mut text_len = 0;
        for (index, phrase) in phrases.iter_mut().enumerate() {
            text_len = admit(phrase, text_len).map_err(|cause| Error::Phrase { index, cause })?;
        }
        Ok(Self { phrases, text_len })
    }

    /// Appends a phrase.
    ///
    /// # Errors
    /// [`Error::Phrase`] if it is empty or copies from text not yet written. The parse is then unchanged.
    pub fn push(&mut self, mut phrase: Phrase) -> Result<(), Error> {
        self.text_len = admit(&mut phrase, self.text_len)
            .map_err(|cause| Error::Phrase { index: self.len(), cause })?;
        self.phrases.push(phrase);
        Ok(())
    }

    /// The phrases, from left to right.
    pub fn phrases(&self) -> &[Phrase] {
        &self.phrases
    }

    /// Gives up the phrases.
    pub fn into_phrases(self) -> Vec<Phrase> {
        self.phrases
    }

    /// Each phrase with the position at which it starts.
    pub fn positioned(&self) -> impl Iterator<Item = (u64, Phrase)> + '_ {
        self.phrases.iter().scan(0, |next, &phrase| {
            let position = *next;
            *next += phrase.span();
            Some((position, phrase))
        })
    }

    /// The number of phrases.
    pub fn len(&self) -> usize {
        self.phrases.len()
    }

    /// Whether there are no phrases.
    pub fn is_empty(&self) -> bool {
        self.phrases.is_empty()
    }

    /// The length of the text that the phrases spell.
    pub fn text_len(&self) -> u64 {
        self.text_len
    }

    /// Rebuilds the text, in time linear in its length.
    ///
    /// Two phrases can spell a text of any length, so check [`text_len`](Self::text_len) first if
    /// the parse comes from a file that you do not trust.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the text cannot be allocated.
    pub fn replay(&self) -> Result<Vec<u8>, Error> {
        let mut text = self.room_for_text()?;
        for phrase in &self.phrases {
            extend_periodic(&mut text, phrase.source as usize, phrase.length as usize);
            text.extend(phrase.byte);
        }
        Ok(text)
    }

    /// An empty vector with room for an entry per byte. If it exists, every position fits `usize`.
    pub(crate) fn room_for_text<T>(&self) -> Result<Vec<T>, Error> {
        let mut room = Vec::new();
        usize::try_from(self.text_len)
            .ok()
            .and_then(|len| room.try_reserve_exact(len).ok())
            .ok_or(Error::OutOfMemory { text_len: self.text_len })?;
        Ok(room)
    }
}

/// Checks a phrase that starts at `position`, clears an unused source, and returns where it ends.
fn admit(phrase: &mut Phrase, position: u64) -> Result<u64, PhraseError> {
    if phrase.length == 0 {
        phrase.byte.ok_or(PhraseError::Empty)?;
        phrase.source = 0;
    } else if phrase.source >= position {
        return Err(PhraseError::SourceNotEarlier { from: phrase.source, position });
    }
    position
        .checked_add(phrase.length)
        .and_then(|end| end.checked_add(phrase.byte.is_some().into()))
        .ok_or(PhraseError::TextTooLong)
}

/// Appends `length` items that repeat `items[source..]`, copying twice as many at each step.
pub(crate) fn extend_periodic<T: Copy>(items: &mut Vec<T>, source: usize, length: usize) {
    let end = items.len() + length;
    while items.len() < end {
        let stretch = (items.len() - source).min(end - items.len());
        items.extend_from_within(source..source + stretch);
    }
}
