// Replaces the page with what a reader can see of it, and whatever does not fit its place.
const all = (selector) => [...document.querySelectorAll(selector)];
const spills = all("html, section > div, pre").filter((box) => box.scrollWidth > box.clientWidth + 1);
for (const text of all("svg text")) {
    const inner = text.getBoundingClientRect();
    const outer = text.parentNode.querySelector("rect").getBoundingClientRect();
    if (inner.left < outer.left || inner.right > outer.right || inner.top < outer.top || inner.bottom > outer.bottom) {
        spills.push(text);
    }
}
const seen = {
    sections: all("section").map((section) => [...section.children].map((part) => part.innerText)),
    scripts: document.scripts.length,
    spills: spills.map((box) => box.textContent),
};
const json = JSON.stringify(seen).replace(/[<>&\u00a0]/g, (c) => "\\u" + c.charCodeAt(0).toString(16).padStart(4, "0"));
document.documentElement.textContent = "SEEN" + json;
