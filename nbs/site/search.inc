<script>
// Quarto ranks with Fuse, which favours short sections and knows nothing of the sidebar. This stands in for it:
// every word must occur, headings count most, the guides and the reference count triple, and internals come last.
window.Fuse = class {
  sections = [];

  add(section) {
    this.sections.push(section);
  }

  search(query, { limit }) {
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    const score = ({ title, section, text, href, crumbs }) => {
      const [page, heading, body] = [title, section || title, text].map((part) => part.toLowerCase());
      const counts = words.map(
        (word) => 2 * page.includes(word) + 3 * heading.includes(word) + Math.log(body.split(word).length),
      );
      const named = heading === words.join(" ") ? 10 : 0;
      const phrase = words.length > 1 && body.includes(words.join(" ")) ? 2 : 0;
      const total = counts.every(Boolean) ? counts.reduce((a, b) => a + b, named + phrase) : 0;
      if (crumbs?.[0] === "Internals") return total / 1000;
      return /^(guides\/|reference\.html)/.test(href) ? 3 * total : total;
    };
    return this.sections
      .map((item) => ({ item, score: score(item) }))
      .filter((result) => result.score > 0)
      .sort((a, b) => b.score - a.score)
      .slice(0, limit);
  }
};
</script>
