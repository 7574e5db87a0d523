! The one module that a solver uses. All that it names is public; the modules behind it may change.
!
! A call costs what its namesake in nearkin.h does, and what is said here. It keeps none of the arrays
! that it is given. Threads may make a call at once, each with its own list and results, unless it is
! said to need the index alone.
module nearkin
    ! allow(use-all)
    use nearkin_c_constants
    use nearkin_layouts, only: NEARKIN_AXES_FIRST, NEARKIN_AXES_LAST
    use nearkin_versions, only: nearkin_version

    ! Values, which hold their own copies of the arrays that are assigned to them.
    use nearkin_boxes_real32, only: nearkin_box
    use nearkin_boxes_real64, only: nearkin_box
    use nearkin_searches, only: nearkin_search

    ! A whole search, or a copy of a list, in the solver's arrays. A find allocates them, and a fill
    ! writes into those that it is given.
    use nearkin_table_calls_int32, only: nearkin_fill_table, nearkin_find_table
    use nearkin_table_calls_int64, only: nearkin_fill_table, nearkin_find_table
    use nearkin_textbook_calls_int32, only: nearkin_fill_families, nearkin_find_families
    use nearkin_textbook_calls_int64, only: nearkin_fill_families, nearkin_find_families
    use nearkin_textbook_calls_mixed, only: nearkin_fill_families, nearkin_find_families

    ! An index frees itself with its last variable. These calls need it alone. They read positions and
    ! radii where they lie, and first copy ids and half widths.
    use nearkin_changes_real32, only: nearkin_insert, nearkin_update
    use nearkin_changes_real64, only: nearkin_insert, nearkin_update
    use nearkin_ids_int32, only: nearkin_remove
    use nearkin_ids_int64, only: nearkin_remove
    use nearkin_indexes, only: nearkin_create, nearkin_destroy, nearkin_index, nearkin_set_box

    ! A list owns the arrays that it points to, until it is searched into again or ends. Each search
    ! copies the types and exclusions, and makes one more pass over the rows, to count `first` from 1.
    use nearkin_families, only: nearkin_chunk, nearkin_family_search, nearkin_family_stream, &
        nearkin_rows_callback
    use nearkin_lists, only: nearkin_list, nearkin_list_destroy
    use nearkin_queries_real32, only: nearkin_query_nearest, nearkin_query_range
    use nearkin_queries_real64, only: nearkin_query_nearest, nearkin_query_range
    use nearkin_views, only: nearkin_view

    ! Reading an index back. Arrays are allocated anew, and are the solver's.
    use nearkin_ids_int32, only: nearkin_get_ids, nearkin_get_objects, nearkin_get_order
    use nearkin_ids_int64, only: nearkin_get_ids, nearkin_get_objects, nearkin_get_order
    use nearkin_inspection, only: nearkin_get_count, nearkin_get_info, nearkin_get_objects, nearkin_info

    ! Peridynamics. A result is made in a new array, which replaces the solver's on success.
    use nearkin_cuts, only: nearkin_cracks, nearkin_damage, nearkin_mark_bonds, nearkin_remove_bonds
    use nearkin_mesh_checks, only: nearkin_check_mesh, nearkin_mesh_report
    use nearkin_partials, only: nearkin_partial, nearkin_partial_search, nearkin_partial_volumes
    use nearkin_structures, only: nearkin_reverse_bonds, nearkin_stiffness_pattern, nearkin_transpose
    use nearkin_surfaces, only: nearkin_surface, nearkin_surface_correction, nearkin_surface_weights
    implicit none
    public
end module nearkin
