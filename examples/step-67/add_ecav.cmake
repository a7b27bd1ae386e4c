# Adds ECAV to the text of deal.II's step-67, which is in the variable `step`. The texts in double brackets are all
# that its user writes.

# Puts a text before, after or in place of each match of a pattern.
function(edit where pattern text)
    set(before "${text}\n\\0")
    set(after "\\0\n${text}")
    set(instead "${text}")
    string(REGEX REPLACE "${pattern}" "${${where}}" edited "${step}")
    if(edited STREQUAL step)
        message(FATAL_ERROR "This version of step-67 has nothing that matches ${pattern}")
    endif()
    set(step "${edited}" PARENT_SCOPE)
endfunction()

# The set-up.
edit(before "#include <fstream>" [[#include <ecav/dealii/matrix_free.h>]])
edit(after "n_quadrature_points_1d = n_points_1d;" [[std::unique_ptr<ecav::MatrixFreePlugin<dim>> plugin;]])
edit(after "quadratures, additional_data\\);"
    [[plugin = std::make_unique<ecav::MatrixFreePlugin<dim>>(ecav::Euler{gamma}, data, mapping, 1, 0);]])

# Around the loop over cells and faces, in apply and in perform_stage.
edit(after "\"apply - integrals\"\\);" [[plugin->project(src);]])
edit(after "\"apply - inverse mass\"\\);" [[plugin->add_viscous_moments(dst);]])
edit(after "integrals L_h\"\\);" [[plugin->project(current_ri);]])
edit(after "vec upd\"\\);" [[plugin->add_viscous_moments(vec_ki);]])

# Inner faces no longer evaluate the solution.
edit(instead "phi_p.gather_evaluate[^;]*;" "")
edit(instead "phi_m.gather_evaluate[^;]*;"
    [[const auto *fluxes = plugin->stable_fluxes(face, phi_m, euler_numerical_flux<dim, VectorizedArray<Number>>);]])
edit(instead "const auto numerical_flux =[^;]*;" [=[const auto numerical_flux = fluxes[q];]=])

# Nor do boundary faces.
edit(instead "phi.reinit\\(face\\);[^;]*;" "phi.reinit(face);")
edit(instead "const auto w_m += [^;]*;" [[const auto w_m = plugin->inner_state(face, q);]])
edit(after "auto flux = [^;]*;" [[plugin->stabilise(w_m, w_p, normal, flux);]])

# The limiter, on the state that the next stage will read. Smooth flows do without it.
if(NOT without_limiter)
    edit(after "sol_i \\+ ai \\* k_i;[^)]*\\);" [[plugin->limit(factor_ai == 0 ? solution : next_ri);]])
endif()
