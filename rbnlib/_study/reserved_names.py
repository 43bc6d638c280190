"""The names of the book's figures and tables. No other notebook gets them in a results folder."""

NAMES_BY_CHAPTER = {
    "01_model": """
        tiny_network tiny_states space_time one_flip_in_time growing_core frozen_core
    """,
    "02_hamming": """
        hamming_in_time ancestors fig1 fig2 hamming_samples
    """,
    "03_attractor_escape": """
        single_loop fig3 way_back escape_samples
    """,
    "04_frozenness_k1": """
        flicker_k1 fig5 frozenness_k1_samples
    """,
    "05_frozenness_k2": """
        flicker_k2 fig6 fig7 two_trees peaks_and_rest exponent_k2 variance_k2 frozenness_k2_samples
    """,
    "06_frozenness_large_k": """
        flicker_k4 fig4 fig8 large_k_error three_phases frozenness_samples
    """,
    "07_other_ensembles": """
        other_rules other_wiring ensembles_map majority nand_swing
    """,
    "08_your_network": """
        your_wiring your_one_mistake your_response your_frozenness your_rules your_attractors
        your_ranks your_genes your_knockouts your_frozenness_held your_genes_held your_standing
    """,
    "09_attractor_lifetimes": """
        lifetimes_graph lifetimes_noise lifetimes_harm lifetimes_attractors lifetimes_rates
        lifetimes_genes lifetimes_clock
    """,
    "10_redundancy": """
        redundancy_bundle redundancy_damage redundancy_map redundancy_floor
        redundancy_first_error redundancy_price redundancy_runs
    """,
    "11_clock": """
        clock_order clock_approach clock_course clock_noise clock_mutants clock_outcomes
        clock_screen clock_fates clock_flicker clock_effect
    """,
}
BOOKS_NAMES = [name for names in NAMES_BY_CHAPTER.values() for name in names.split()]
