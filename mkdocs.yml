site_name: samewise
site_description: Group items by asking people, crowds or models whether two of them are the same.
site_dir: build/site
exclude_docs: /tools/
hooks: [docs/tools/hooks.py]

# With --strict, each warning fails the build.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # The site loads nothing from elsewhere.
  features: [content.code.copy, navigation.indexes, navigation.tabs, search.highlight]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default}
    - {media: "(prefers-color-scheme: dark)", scheme: slate}

markdown_extensions:
  - pymdownx.superfences
  - toc: {permalink: true}

nav:
  - README.md
  - Guides:
      - guides/deduplicate-a-table.md
      - guides/link-two-tables.md
      - guides/sort-photos.md
      - guides/run-a-crowd.md
      - guides/let-a-model-answer.md
      - guides/deploy.md
      - guides/demo.md
      - guides/tutorial.md
  - Reference:
      - Commands: [reference/cli.md, reference/commands.md, reference/simulate.md]
      - Python and settings: [reference/library.md, reference/python.md]
      - HTTP: [reference/api.md, {Every route and field: http/routes.html}, reference/limits.md]
      - Data in: [reference/files.md, reference/tables.md, reference/embedding.md]
      - Results out: [reference/exports.md, reference/explaining.md, reference/reuse.md]
      - In the browser:
          - reference/annotating.md
          - reference/grid.md
          - reference/review.md
          - reference/dashboard.md
      - Oracles: [reference/adapters.md, reference/judge.md, reference/crowd.md]
      - Operating:
          - reference/deployment.md
          - reference/metrics.md
          - reference/scaling.md
          - reference/redis-cluster.md
  - How it works:
      - how-it-works/model.md
      - The default strategy: how-it-works/bayes.md
      - how-it-works/records.md
      - how-it-works/vectors.md
      - how-it-works/large-tables.md
      - how-it-works/costs.md
      - how-it-works/paper.md
      - how-it-works/architecture.md
      - how-it-works/storage.md
      - how-it-works/faults.md
  - Results:
      - results/README.md
      - results/records.md
      - results/large-tables.md
      - results/tables.md
      - results/reuse.md
      - results/vectors.md
      - results/bayes.md
      - results/estimate.md
      - results/grid.md
      - results/costs.md
      - results/judge.md
      - results/paper.md
      - results/scaling.md
      - results/faults.md
      - results/first-run.md
      - results/annotating.md
      - results/dashboard.md
      - results/tried.md
