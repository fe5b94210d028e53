const BOOKS = [
  { id: 'dune', title: 'Dune', author: 'Frank Herbert', cents: 1099 },
  { id: 'emma', title: 'Emma', author: 'Jane Austen', cents: 650 },
  { id: 'kindred', title: 'Kindred', author: 'Octavia Butler', cents: 1250 },
];

export function findBook(id) {
  for (const book of BOOKS) {
    if (book.id === id) return book;
  }
  return null;
}

/**
 * @param {string} words
 * @param {{ limit?: number }} [options]
 */
export function search(words, options) {
  const wanted = words.toLowerCase();
  const limit = options.limit ?? 10;
  const titles = [];
  for (const book of BOOKS) {
    if (`${book.title} ${book.author}`.toLowerCase().includes(wanted)) titles.push(book.title);
  }
  return titles.slice(0, limit);
}
