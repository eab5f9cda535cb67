//! Grammars from treebanks and corpora, and sentences from grammars.
