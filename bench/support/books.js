export const books = Array.from({ length: 20 }, (_, i) => ({
  id: i + 1,
  title: `Patterns & Practice, volume ${i + 1}`,
  author: i % 3 ? 'Fowler, Martin' : "O'Brien, Flann",
  price: (9.99 + i).toFixed(2),
  inStock: i % 4 !== 0,
}))
