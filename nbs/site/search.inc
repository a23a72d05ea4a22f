<script>
// Quarto ranks with Fuse, which favours short sections and knows nothing of the sidebar. This stands in for it.
// Every word must occur, and headings count most. The guides and the reference lead, and the internals come last.
window.Fuse = class {
  sections = [];

  add(section) {
    this.sections.push(section);
  }

  search(query, { limit }) {
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    const phrase = words.join(" ");

    const relevance = ({ title, section, text }) => {
      const [page, heading, body] = [title, section || title, text].map((part) => ` ${part.toLowerCase()}`);
      const scores = words.map(
        (word) => 2 * page.includes(` ${word}`) + 3 * heading.includes(` ${word}`) + Math.log(body.split(word).length),
      );
      const together = words.length > 1 && body.includes(phrase) ? 2 : 0;
      return scores.every(Boolean) ? scores.reduce((a, b) => a + b, together) : 0;
    };

    const weight = ({ href, section, crumbs }) => {
      if (crumbs?.[0] === "Internals") return 0.001;
      const isItsEntry = href.startsWith("reference.html") && section.toLowerCase() === phrase;
      const isItsFlag = href.startsWith("guides/command.html#flags") && phrase.startsWith("--");
      if (isItsEntry || isItsFlag) return 30;
      return /^(guides\/|reference\.html)/.test(href) ? 6 : 1;
    };

    return this.sections
      .map((item) => ({ item, score: relevance(item) * weight(item) }))
      .filter((result) => result.score > 0)
      .sort((a, b) => b.score - a.score)
      .slice(0, limit);
  }
};
</script>
